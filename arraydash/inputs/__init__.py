"""What users give: designs and their fields, design files, uploads and tables."""
