"""Drafts whose ties may lie anywhere, from the skeleton of a topology or from a grid."""
