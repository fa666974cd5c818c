"""What differs for equations with a delay."""
