"""What becomes of a failure: it is shrunk and saved."""
