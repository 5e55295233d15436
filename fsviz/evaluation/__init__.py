"""How well a method does on attacks whose truth is known."""
