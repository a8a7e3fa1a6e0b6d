"""HART-IP version 1, bridged to a master."""
