"""What has failed, and since when."""
