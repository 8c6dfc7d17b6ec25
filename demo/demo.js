const { customMedia } = CSS;
const find = (selector) => document.querySelector(selector);

function setItems(count) {
  customMedia.set('--cart-items', count);
  find('#cart output').value = count;
}

function readChoices() {
  customMedia.set('--density', find('#density select').value);
  customMedia.set('--member', find('#density input').checked);
}

if (customMedia) {
  setItems(0);
  readChoices();
  find('#add').addEventListener('click', () => setItems(customMedia.get('--cart-items') + 1));
  find('#empty').addEventListener('click', () => setItems(0));
  find('#density').addEventListener('change', readChoices);

  const member = matchMedia('(--member)');
  const greet = () => {
    find('#density output').value = member.matches ? 'welcome back.' : 'hello, guest.';
  };
  member.addEventListener('change', greet);
  greet();
} else {
  find('#absent').hidden = false;
}
