"""A lecturer's tools: slides, the site, handouts and marking. A student's imports load nothing from here."""
