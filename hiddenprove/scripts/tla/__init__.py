"""What replaying a proof about TLA+ needs: its open cases and caveats."""
