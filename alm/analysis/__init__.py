"""Several valuations set side by side: P against Q, sensitivities and movements."""
