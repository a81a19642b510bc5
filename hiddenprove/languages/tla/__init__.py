"""TLA+: modules and configurations, their evaluation, and their translation."""
