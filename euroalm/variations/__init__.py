"""Changed copies of a study, and their values: sensitivities, movements, and P against Q."""
