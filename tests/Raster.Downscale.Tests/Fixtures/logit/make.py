# Writes the probabilities that scikit-learn (Debian: python3-sklearn) gives the points of make.R with a ridge penalty of 4.
import pandas as pd
from sklearn.linear_model import LogisticRegression

points = pd.read_csv("points.csv")
quantities = points[["height", "rain"]]
terms = pd.concat([(quantities - quantities.mean()) / quantities.std(ddof=0), pd.get_dummies(points.soil, prefix="soil")], axis=1)
fit = LogisticRegression(C=1 / 4, solver="newton-cg", tol=1e-12, max_iter=1000).fit(terms, points.use)
pd.DataFrame(fit.predict_proba(terms), columns=fit.classes_).round(8).to_csv("sklearn.csv", index=False)
