"""What each plot shows. matplotlib and the terminal only draw what is built here."""
