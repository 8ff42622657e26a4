"""One verdict from all the evidence."""
