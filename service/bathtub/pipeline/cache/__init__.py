"""Results of earlier runs, used again where nothing that bears on them has changed."""
