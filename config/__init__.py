"""The workflow's settings, rules and glue."""
