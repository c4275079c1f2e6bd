"""What stands in for an erased reference."""

from hashlib import sha256

from orders.models import Storefront


def erased_reference(storefront: Storefront, reference: str) -> str:
    """A digest, by which an import knows an old file's row and does not charge it again."""
    digest = sha256(f"{storefront.uid} {reference}".encode(errors="replace")).hexdigest()
    return f"erased-{digest[:16]}"
