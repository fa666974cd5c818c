"""What it takes to serve the app to a room full of people: admission, compression, headers and processes."""
