"""The command line: a thin front end that imports each command's machinery when it runs."""
