"""What surrounds the workflow's rules: settings, planning, receipts."""
