"""One function for each job, called by both front doors."""
