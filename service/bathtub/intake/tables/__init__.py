"""What each table of an export holds, and the keys that join them."""
