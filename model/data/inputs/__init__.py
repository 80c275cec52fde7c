"""From records to what models take: series, mobility, populations and contacts."""
