"""What any log with dates and assets can show: where the losses are, what comes back and what is rising."""
