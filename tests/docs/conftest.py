from support.package import own_cache

__all__ = ["own_cache"]
