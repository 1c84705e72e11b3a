"""An answer as files: tables, JSON, GraphML and map layers."""
