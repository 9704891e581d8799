"""The demonstration, and the data that it runs on."""
