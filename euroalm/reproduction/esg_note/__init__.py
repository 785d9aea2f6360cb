"""The Institut des actuaires' note on scenario generators."""
