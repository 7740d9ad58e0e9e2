"""The one writer of TOML: `text` spells new lines, and `edits` changes a file that people also edit."""
