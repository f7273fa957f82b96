"""What `inspect` adds to the steps that all jobs share."""
