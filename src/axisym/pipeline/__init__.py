"""What the rules and their scripts share: the plan of a run, its recipes, and a job."""
