"""One function for each job, and the public functions and classes over them."""
