"""The formulas of the ISFA course on financial models in insurance. Rates are continuous."""

from euroalm.closed_forms.capital import TwoAssets, Vasicek, best_allocation, target_assets
from euroalm.closed_forms.guarantee import guaranteed_contract
from euroalm.closed_forms.mortality_margin import death_claims
from euroalm.closed_forms.ruin import AssetLiabilityModel
from euroalm.closed_forms.surrender import Cir, surrender_by_gain, surrender_by_history

__all__ = [
    "AssetLiabilityModel",
    "Cir",
    "TwoAssets",
    "Vasicek",
    "best_allocation",
    "death_claims",
    "guaranteed_contract",
    "surrender_by_gain",
    "surrender_by_history",
    "target_assets",
]
