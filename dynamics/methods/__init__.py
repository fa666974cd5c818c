"""The methods that every kind of system shares."""
