"""What is printed. Each module makes one kind of PDF."""
