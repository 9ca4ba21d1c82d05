"""The what-if on the whole bill in words: its questions, and what a re-plan gains."""
