"""What waits for a decision, and what an approver needs to know about it."""
