"""From YAML files to validated data that knows its lines."""
