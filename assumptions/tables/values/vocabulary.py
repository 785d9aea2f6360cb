"""The usual French and English words for columns and for their values, in every table.

A word belongs here only if it has one meaning in a savings fund: `frais` and `type` do not.
"""

from __future__ import annotations

_HEADERS = {
    "id": "identifiant, numéro, n° contrat, n° de police, numéro de contrat, numéro de police, "
    "ISIN, code ISIN, libellé, nom",
    "product": "produit, code produit, nom du produit",
    "count": "nombre, nb, nombre de contrats, nb contrats, nombre de polices, nb polices, effectif",
    "age": "âge atteint, âge actuel, âge de l'assuré, âge moyen",
    "birth_date": "date de naissance, naissance, né le, date of birth",
    "sex": "sexe, genre, gender",
    "reserve": "PM, provision mathématique, provisions mathématiques, encours, épargne acquise",
    "seniority": "ancienneté, ancienneté fiscale",
    "issue_date": "date d'effet, date de souscription, date d'adhésion",
    "guaranteed_rate": "TMG, taux minimum garanti, taux garanti",
    "guarantee_end": "fin de garantie, date de fin de garantie, fin du TMG",
    "profit_share": "taux de PB, tx PB, clause de PB, taux de participation aux bénéfices",
    "fee_rate": "chargement sur encours, chargements sur encours, frais sur encours, "
    "taux de chargement sur encours, frais de gestion, taux de frais de gestion, TFGSE",
    "last_credited_rate": "taux servi, dernier taux servi, taux servi N-1, taux de revalorisation",
    "term": "durée restante, durée résiduelle",
    "surrender_penalty": "pénalité de rachat, taux de pénalité de rachat",
    "premium": "prime, prime annuelle, versements programmés",
    "premium_loading": "chargement sur prime, chargement sur primes, frais sur versements",
    "annuity": "rente, rente annuelle, arrérage annuel",
    "technical_rate": "taux technique",
    "reversion_rate": "taux de réversion",
    "spouse_age": "âge du conjoint",
    "spouse_birth_date": "date de naissance du conjoint",
    "spouse_sex": "sexe du conjoint",
    "class": "classe, classe d'actif, classe d'actifs, type d'actif, catégorie, asset class",
    "market_value": "valeur de marché, VM, valeur boursière, valeur de réalisation, MV",
    "book_value": "VNC, valeur nette comptable, valeur comptable, VC",
    "nominal": "valeur nominale, face value",
    "coupon_rate": "coupon, taux de coupon, taux facial, taux nominal",
    "maturity": "maturité, maturité résiduelle, durée résiduelle",
    "maturity_date": "date d'échéance, date de maturité, date de terme, date de remboursement",
    "rating": "notation",
    "issuer": "émetteur",
    "issuer_type": "type d'émetteur",
    "currency": "devise",
    "generation": "année de naissance, year of birth, birth year",
}
# Read only where the table has none of the headers above. `meanings.py` deals with those
# that say more than the column's name, such as an age at issue.
_SECOND_BEST = {
    "id": "policy id, policy number, contract id, model point, point id, asset id",
    "product": "product id, product code, product name",
    "market_value": "val marché, fair value",
    "book_value": "val NC, net book value, carrying amount",
    "count": "policy count, number of policies, number of contracts, nb assurés, nombre d'assurés",
    "age": "attained age, current age, âge à la souscription, âge à l'adhésion, âge à l'entrée, "
    "issue age, age at issue, entry age, age at entry",
    "reserve": "account value, mathematical reserve, PM unitaire, PM par contrat, "
    "PM de clôture, PM finale, PM fin d'exercice, closing reserve",
    "premium": "annual premium, prime mensuelle, prime trimestrielle, monthly premium",
    "class": "CIC, code CIC, CIC code",
    "rating": "credit rating, credit quality step, CQS, échelon de qualité de crédit",
}
_VALUES = {
    "M": "H, homme, hommes, masculin, male, males, man, men, monsieur, Mr",
    "F": "femme, femmes, féminin, female, females, woman, women, madame, Mme, Mlle, Mrs",
    "bond": "obligation, obligations, obligataire, oblig, bonds, fixed income",
    "equity": "action, actions, equities",
    "property": "immobilier, immeuble, immeubles, real estate",
    "cash": "trésorerie, monétaire, liquidités, disponibilités",
    "sovereign": "souverain, souveraine, souv, État, government, govt, gov",
    "corporate": "entreprise, privé, privée, corp",
    "gross": "brut",
    "strategic": "stratégique",
    "long-term": "long terme",
    "arrears": "terme échu, à terme échu",
    "advance": "d'avance, à échoir",
}
# These stand over terms in one file and over dates in the next.
TERM_OR_DATE = ("échéance", "terme")
SEX_CODES = {"1": "M", "2": "F", "1.0": "M", "2.0": "F"}
SECOND_BEST = {name: tuple(words.split(", ")) for name, words in _SECOND_BEST.items()}
HEADERS = {name: tuple(words.split(", ")) for name, words in _HEADERS.items()}
VALUES = {name: tuple(words.split(", ")) for name, words in _VALUES.items()}
