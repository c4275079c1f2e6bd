"""The hooks: one class, assembled from a module per topic. Each docstring is a hook's contract."""

from subscriptions.services.hooks.account import AccountHooks
from subscriptions.services.hooks.checkout import CheckoutHooks
from subscriptions.services.hooks.options import OptionHooks
from subscriptions.services.hooks.run import RunHooks
from subscriptions.services.hooks.totals import TotalsHooks


class SubscriptionHooks(OptionHooks, AccountHooks, CheckoutHooks, RunHooks, TotalsHooks):
    """Every step that a storefront can override.

    Subclass it, register the subclass by name in `PERENNIAL_HOOKS`, and pick that name on the
    storefront. Hooks decide and the engine guarantees: locks, keys and commits are not a hook's,
    so a careless override cannot charge twice.
    """
