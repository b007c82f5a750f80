"""What a program that was written against a release may rely on."""
