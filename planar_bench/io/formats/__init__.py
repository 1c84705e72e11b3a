"""A reader for each format. Each turns a Source into Records, and only parses."""
