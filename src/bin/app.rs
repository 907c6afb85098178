fn main() {
    millwright::ui::start();
}
