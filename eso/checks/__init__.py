"""The checks of struts, nodes, ties and sections, and the independent audit."""
