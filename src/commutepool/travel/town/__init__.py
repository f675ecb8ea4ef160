"""The made-up town of the demo, whose streets need no map file and no router."""
