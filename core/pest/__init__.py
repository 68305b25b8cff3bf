"""Reading the files that PEST and PEST++ leave behind."""
