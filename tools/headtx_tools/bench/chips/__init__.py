"""Chips, modelled at their registers from the SPI bytes."""
