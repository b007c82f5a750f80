"""What all stored records share: identity, version, validation and one way to be saved."""
