"""The dialogs that open from the header."""
