"""The remedies for a question or a doubt: trying them, and showing what each gives."""
