"""The pictures of the Learn page, drawn large enough for a projector."""
