"""From a picture of the material to its centre lines, and how good a model they make."""
