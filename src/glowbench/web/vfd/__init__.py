"""The VFD page's side of the server."""
