"""A small invented SimBEL workspace: two years, a flat 2% curve, and every kind of table."""

import pytest

RATE = 0.02
SAVER = (
    "num_mp=1 num_canton=1 num_prod=1 age=60 gen=1960 num_tab_mort=HEAVY chgt_enc=0.005 "
    "ind_chgt_enc_pos=F pm=100000 nb_contr=10 anc=3 terme=999 type_cot=a periode_cot=an "
    "tx_cible=M chgt_prime=0.02 prime=0 tx_tech=0 terme_tx_tech=0 tmg=0.025 terme_tmg=999 "
    "num_rach_tot=TOT num_rach_part=PART num_rach_dyn_tot=DYN num_rach_dyn_part=OFF chgt_rach=0 "
    "pm_gar=100000 tx_revalo_prec=0.02 tx_cible_prec=0.02"
)
ANNUITANT = (
    "num_mp=1 num_canton=1 num_prod=2 age=70 gen=1950 num_tab_mort=HEAVY pm=9000 nb_contr=2 "
    "statut_rvs=1 age_rvs=65 gen_rvs=1955 num_tab_mort_rvs=LIGHT tx_rvs=0.6 tx_tech=0.02 "
    "tx_cible=M freq_rente=1 rente=1030 rente_gar=1030 ch_arr=0.03 echu=TRUE tx_cible_prec=0.02 "
    "diff=0"
)
HELD = "num_mp=1 val_achat=1 presence=T cessible=TRUE nb_unit=10 dur_det=1 currency=EUR fx_rate=1"
BOUGHT = "num_mp=1 allocation=1 currency=EUR fx_rate=1"
ESG = "parametres/esg/ESG"
MATURITIES = ("0.25", "0.5", "1", "2", "3", "5", "10")


def row(text, **changes):
    return dict(pair.split("=") for pair in text.split()) | changes


def links(**files):
    return [{"nom_table_R": name, "nom_table_csv": file} for name, file in files.items()]


def named(*files):
    return [{"type": "any", "nom": file} for file in files]


def growing(*rates):
    return [{str(year): (1 + rate) ** year for year in range(4)} for rate in rates]


def expenses(product):
    costs = {"nom_prod": product}
    for base in ("prime", "prest", "enc"):
        costs |= row(f"frais_fixe_{base}=0 frais_var_{base}=0")
        costs |= row(f"ind_inf_frais_fixe_{base}=T ind_inf_frais_var_{base}=F")
    return costs


def liabilities():
    return {
        "empl_tables_epeuroind.csv": links(savings="savings.csv"),
        "empl_tables_reteurorest.csv": links(pensions="pensions.csv"),
        "savings.csv": [row(SAVER)],
        "pensions.csv": [row(ANNUITANT, statut_rvs=status) for status in (1, 2, 3)],
        "taux_pb.csv": [row("nom_prod=pensions taux_pb=0.8"), row("nom_prod=savings taux_pb=0.9")],
        "frais_passif.csv": [expenses("savings"), expenses("pensions")],
        "autres_passifs.csv": [
            row("annee=1 prime=50 prestation=400 frais=100 pm_deb=1000 pm_fin=650 it=0"),
            row("annee=2 prime=0 prestation=300 frais=100 pm_deb=650 pm_fin=360 it=0"),
        ],
        "autres_reserves.csv": [
            row("pgg_debut=0 psap_debut=0 pgg_valeur=0 psap_valeur=0")
            | row("tx_pgg_ep=0 tx_pgg_autres=0 tx_psap_ep=0 tx_psap_autres=0")
        ],
    }


def assets():
    index = "pdd=0 ind_invest=TRUE"
    bond = "tx_coupon=0.03 type=souv rating=1"
    bought = f"{BOUGHT} val_unitaire_achat=1 num_index=1 ind_invest=T"
    return {
        "noms_fichiers.csv": named(
            *(
                f"{name}.csv"
                for name in ["equity", "property", "bonds", "cash", "pre", "rc", "fees"]
            )
        ),
        "equity.csv": [
            row(f"{HELD} {index} val_marche=15000 val_nc=12000 num_index=1 div=0.02"),
            row(f"{HELD} {index} val_marche=5000 val_nc=5000 num_index=2 div=0.04"),
        ],
        "property.csv": [row(f"{HELD} {index} val_marche=10000 val_nc=9000 num_index=1 loyer=0")],
        "bonds.csv": [
            row(f"{HELD} {bond} val_marche=125000.5 val_nc=120000 nominal=12000 par=1 mat_res=4")
            | row("duration=4 zspread=0 cc=0 sd=0")
        ],
        "cash.csv": [row("num_mp=1 val_marche=45000 val_nc=45000")],
        "pre.csv": [row("pre_init=0 ryth_dot=3")],
        "rc.csv": [row("rc_init=1234.5")],
        "fees.csv": [row("tx_chargement=0 indicatrice_inflation=FALSE")],
        "Portefeuille_reference/noms_fichiers_reference.csv": named("e.csv", "p.csv", "b.csv"),
        "Portefeuille_reference/e.csv": [row(f"{bought} div=0.02")],
        "Portefeuille_reference/p.csv": [row(f"{bought} loyer=0")],
        "Portefeuille_reference/b.csv": [
            row(f"{BOUGHT} {bond} nominal_unitaire=100 parite=1 mat_res=9")
        ],
    }


def parameters():
    law = "alpha=-0.05 beta=-0.01 gamma=0.01 delta=0.03"
    return {
        "tables/empl_tables_morta.csv": [
            row("nom_table_R=LIGHT type=qx nom_table_csv=light.csv"),
            row("nom_table_R=HEAVY type=lx nom_table_csv=heavy.csv"),
        ],
        "tables/light.csv": [{"gen": 1900, "age": x, "valeur": 0.05} for x in range(50, 67)],
        "tables/heavy.csv": [
            {"gen": 1900, "age": x, "valeur": 1e5 * 0.9 ** (x - 50)} for x in range(50, 121)
        ],
        "tables/empl_tables_rachats.csv": links(TOT="total.csv", PART="partial.csv"),
        "tables/total.csv": [
            {"anc": seniority, "age": age, "taux_rachat": 0.04 if seniority < 4 else 0.08}
            for seniority in range(5)
            for age in range(50, 70)
        ],
        "tables/partial.csv": [row("anc=0 age=0 taux_rachat=0.01")],
        "tables/empl_param_rachats_conj.csv": links(DYN="dynamic.csv", OFF="off.csv"),
        "tables/dynamic.csv": [row(f"{law} RCMIN=-0.05 RCMAX=0.2")],
        "tables/off.csv": [row(f"{law} RCMIN=0 RCMAX=0")],
        "tables/param_comport.csv": [
            row("nom_param_comport=M alloc_mar_action=0 alloc_mar_immo=0 alloc_mar_tres=0.25")
            | row("alloc_mar_oblig=0.75 w_n=0.5 marge_mar=0 ch_enc_mar=0")
            | {"mat_oblig ": 5, " ind_ref_action": 1, " ind_ref_immo": 1}
        ],
        "lancement/param_lancement.csv": [row("nb_simu=3 nb_annee_trajectoire=2")],
        "alm/param_alm.csv": [
            row("alloc_action=0.1 alloc_immo=0.05 alloc_oblig=0.65 alloc_treso=0.2")
            | row("seuil_realisation_PVL=0")
        ],
        "hyp_canton/param_hyp_canton.csv": [row("tx_soc=0.172 tx_import=0.25 method_taux_cible=M")],
        "ppb/param_ppb.csv": [row("hist_ppb=0 seuil_rep=1 seuil_dot=1")]
        + [row("hist_ppb=0 seuil_rep= seuil_dot=") for _ in range(7)],
        "revalo/param_revalo.csv": [
            row("taux_pb_fi=0.85 taux_pb_tech=0.9 tx_marge_min=0 solde_pb_regl=0")
        ],
    }


def scenarios():
    listed = ("e1 Action 1", "e2 Action 2", "p Immo 1", "i Inflation ", "d deflateur ")
    listed += ("c_dans_0_an yield_curve ",)
    curves = [dict.fromkeys(MATURITIES, RATE)] * 3 + [dict.fromkeys(MATURITIES, "")]
    return {
        "noms_liens.csv": [
            {"Fichier": name, "Nom": f"{name} _.csv", "Type": kind, "num_index": number}
            for name, kind, number in (each.split(" ") for each in listed)
        ],
        "Simulation_Indices/e1 _.csv": growing(0.1, 0.0, -0.05),
        "Simulation_Indices/e2 _.csv": growing(-0.1, 0.2, 0.0, 0.5),
        "Simulation_Indices/p _.csv": growing(0.02, 0.03, 0.01),
        "Simulation_Indices/i _.csv": growing(0.01, 0.01, 0.01),
        "Simulation_Deflateurs/d _.csv": growing(*[1 / (1 + RATE) - 1] * 3),
        **{f"Simulation_CourbeDesTaux/c_dans_{year}_an _.csv": curves for year in range(3)},
    }


def in_french(cell):
    try:
        float(cell)
    except ValueError:
        return cell
    return str(cell).replace(".", ",")


class Invented(dict):
    """Rows by file name, without its folder. `write` saves them as SimBEL's files are saved."""

    def __init__(self, folder):
        homes = {
            "donnees/passif": liabilities(),
            "donnees/actif": assets(),
            "parametres": parameters(),
            ESG: scenarios(),
        }
        self.folder, self.paths = folder, {}
        for home, tables in homes.items():
            for name, rows in tables.items():
                path = folder / "input" / home / name
                self.paths[path.name], self[path.name] = path, rows
        self.headers = {name: rows[0] for name, rows in self.items()}

    def add(self, name, beside, rows):
        self.paths[name], self[name] = self.paths[beside].with_name(name), rows

    def write(self):
        for name, rows in self.items():
            lines = [rows[0] if rows else self.headers[name], *(each.values() for each in rows)]
            text = "".join(";".join(map(in_french, line)) + "\r\n" for line in lines)
            self.paths[name].parent.mkdir(parents=True, exist_ok=True)
            self.paths[name].write_bytes(text.encode("cp1252"))
        return self.folder


@pytest.fixture
def tables(tmp_path):
    return Invented(tmp_path / "workspace")
