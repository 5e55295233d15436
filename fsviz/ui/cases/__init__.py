"""Where cases stay between views: in memory, on disk if asked, and in saved files."""
