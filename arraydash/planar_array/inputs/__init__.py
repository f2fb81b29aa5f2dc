"""What the user gives: the fields, the checks between them, the uploads, and their translation."""
