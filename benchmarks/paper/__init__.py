"""The experiments of Kulinski, Bagchi and Inouye, rerun with fsviz's versions of their methods."""
