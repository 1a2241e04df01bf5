"""Reading and writing files as people save them. Every error names the file, the place and the cause."""
