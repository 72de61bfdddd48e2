"""The members of `auto`: filters that follow the failure rate and know how unsure they are."""

from base_models.adaptive.panel import auto_members

__all__ = ["auto_members"]
