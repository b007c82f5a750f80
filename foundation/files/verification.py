import hashlib

from django.core.files.storage import default_storage

from foundation.files.storage import StoreUnavailable


def file_fault(name: str, sha256: str) -> str | None:
    """What is wrong with a stored file, if it is not as it was stored."""
    digest = hashlib.sha256()
    try:
        with default_storage.open(name) as file:
            for chunk in file.chunks():
                digest.update(chunk)
    except FileNotFoundError:
        return f"the file {name} is missing"
    except OSError as error:
        return f"the file {name} cannot be read: {error.strerror}"
    except StoreUnavailable as refusal:
        # A disk can fail for one file. A bucket that fails says nothing about any.
        if not isinstance(refusal.__cause__, OSError):
            raise
        return f"the file {name} cannot be read: {refusal.__cause__.strerror}"

    return None if digest.hexdigest() == sha256 else f"the file {name} was altered"
