// A line across the top of the window, for trouble that the server cannot report because it is not involved.
window.firmlensBanner = {
  show(name, text) {
    const line = document.getElementById(`banner-${name}`) ?? document.createElement("div");
    line.id = `banner-${name}`;
    line.className = "banner notice error";
    line.role = "alert";
    line.textContent = text;
    document.body.append(line);
  },

  hide(name) {
    document.getElementById(`banner-${name}`)?.remove();
  },
};
