// The players look at this attribute, as in JupyterLab.
matchMedia("(prefers-color-scheme: dark)").onchange = ({ matches: isDark }) => {
  document.body.dataset.jpThemeLight = !isDark;
};
