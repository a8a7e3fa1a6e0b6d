"""Files in flash that survive a power cut."""
