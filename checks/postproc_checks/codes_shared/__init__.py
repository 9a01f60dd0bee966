"""What the checks of other codes share: a member's history, and tasks made from terms."""
