"""What any step may need: errors, safe files, the cache's folder, polite HTTP and wording."""
