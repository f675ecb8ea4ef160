"""The flags that several commands share, a file for each family. Each sets the keyword of its name."""
